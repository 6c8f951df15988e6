"""One file for each specimen, and the GE/EPRI estimate."""

__all__: list[str] = []
