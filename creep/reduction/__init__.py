"""From measured rates to C*, validity, the growth laws and the creep toughness."""
