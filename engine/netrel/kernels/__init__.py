"""The toolkit of all hot loops: compiling and caching them, bits, random numbers and disjoint sets."""
