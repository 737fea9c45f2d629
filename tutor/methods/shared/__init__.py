"""What several families have in common. Families import from here, and never from each other."""
