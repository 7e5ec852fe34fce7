//! Six run-length schemes.
