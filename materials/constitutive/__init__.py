"""The laws of a material, and their stress updates."""
