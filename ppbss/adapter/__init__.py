"""Users' code as methods: calling it, and reporting what it raises, returns or warns of."""
