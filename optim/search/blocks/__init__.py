"""The search by blocks, for rule sets whose hull girder ties all members together."""
