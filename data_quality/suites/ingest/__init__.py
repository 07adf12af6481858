"""What must hold of the files, before anything is worked out from them."""
