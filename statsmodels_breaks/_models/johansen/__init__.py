"""Systems: Johansen's rank test with breaks, and the VECM that every model hands over to."""
