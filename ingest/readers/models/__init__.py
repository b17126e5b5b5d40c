"""Readers of finite-fault models, and the merging of one model's files into one STF."""
