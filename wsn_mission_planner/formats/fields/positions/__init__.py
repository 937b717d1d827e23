"""From coordinates to local metres, with the checks that they are what they seem."""
