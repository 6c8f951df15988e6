"""What every layer needs: errors, findings, names, small numerics and safe writing."""
