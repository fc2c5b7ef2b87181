def orbit_of(a):
    return None
