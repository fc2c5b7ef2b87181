/* The rates of one model, in the form that scipy's DOP853 calls. integration.py puts STATES, PARAMETERS,
   CAPACITY and the function `formulas` before this text. */

double parameters[PARAMETERS];
int absent[STATES];  /* States that are exactly 0. */
int in_logarithms;   /* Whether the integrator holds the logarithms of the states. */
int absent_was_fed;  /* Set if a state taken for absent had a rate. */
int recorded;        /* Rows of `record` in use. */
double record[CAPACITY][1 + 2 * STATES]; /* The time, the logarithms and their rates after each step. */
static double last_time;

/* Populations under e^RARE affect no other but through their ratios, and a ratio beyond e^WIDEST_GAP is as
   good as infinite. Closing wider gaps keeps any depth within the range of a double. */
static const double RARE = -80, WIDEST_GAP = 40, LARGEST = 150;

static void exponentiate(const double* u, double* x) {
  int rare[STATES], count = 0;
  for (int i = 0; i < STATES; ++i) {
    if (absent[i]) {
      x[i] = 0;
    } else if (u[i] < RARE) {
      int place = count++;
      for (; place > 0 && u[rare[place - 1]] < u[i]; --place) rare[place] = rare[place - 1];
      rare[place] = i;
    } else {
      x[i] = exp(u[i] < LARGEST ? u[i] : LARGEST);
    }
  }
  double above = RARE, level = RARE;
  for (int k = 0; k < count; ++k) {
    const double gap = above - u[rare[k]];
    level -= gap < WIDEST_GAP ? gap : WIDEST_GAP;
    above = u[rare[k]];
    x[rare[k]] = exp(level);
  }
}

void rates(const int* size, const double* time, const double* u, double* slopes) {
  (void)size;
  double x[STATES];
  if (!in_logarithms) {
    for (int i = 0; i < STATES; ++i) x[i] = u[i];
    formulas(*time, x, parameters, slopes);
    return;
  }
  exponentiate(u, x);
  formulas(*time, x, parameters, slopes);
  for (int i = 0; i < STATES; ++i) {
    absent_was_fed |= absent[i] && slopes[i] != 0;
    slopes[i] = absent[i] ? 0 : slopes[i] / x[i];
  }
  /* DOP853's last stage is at the end of the step. It asks again there only if it accepts the step. */
  if (recorded == 0 || (*time == last_time && *time > record[recorded - 1][0] && recorded < CAPACITY)) {
    double* row = record[recorded++];
    row[0] = *time;
    for (int i = 0; i < STATES; ++i) {
      row[1 + i] = u[i];
      row[1 + STATES + i] = slopes[i];
    }
  }
  last_time = *time;
}
