"""From a model to its verdict, for one part or a batch."""
