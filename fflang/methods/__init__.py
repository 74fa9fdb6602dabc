"""Methods: what is optimised, in which solves. Each kind is one file or folder, and `presets` names them."""
