"""Practice: the marking replay, taken one step at a time. The terminal and the web page both drive it."""
