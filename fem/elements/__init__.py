"""Element kernels. Each works on a whole batch, and knows nothing of the model's numbering."""
