"""The encoder and the real decoders. No decoder is given the transmitted codeword."""
