"""The analyses of a `Study`: each is what one command does between reading and printing."""
