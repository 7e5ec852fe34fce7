//! bwlab: explain, inspect, compare and check compression methods.
