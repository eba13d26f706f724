"""Find what is certainly decodable: `region`, `staircase`, `check_pattern` and `radius`."""
