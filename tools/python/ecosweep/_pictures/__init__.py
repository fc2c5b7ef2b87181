"""Pictures. The program asks for one by the name of a module here that has `draw(request) -> Figure`."""
