"""Bytes and frames: the codec, signing and the transports."""
