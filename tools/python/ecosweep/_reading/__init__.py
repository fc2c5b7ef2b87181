"""What can be read from a result: which attractor is which, and how hard each can be pushed."""
