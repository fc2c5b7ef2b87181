"""The parts of tools/audit. They share no code with ecosweep, which they run as a user would."""
