"""What members are made of: laminates, metals, and the scantlings built from them."""
