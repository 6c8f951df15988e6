"""One file for each specimen, and the GE/EPRI estimate."""
