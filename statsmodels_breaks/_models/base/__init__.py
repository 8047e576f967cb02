"""What the families of models share. Its underscore names are theirs to use."""
