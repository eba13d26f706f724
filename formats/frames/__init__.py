"""Read users' files of frames one block at a time: text, arrays and raw streams."""
