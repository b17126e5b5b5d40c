"""What every page runs in: the web server, the menu, the addresses and the cache of answers."""
