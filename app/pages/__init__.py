"""Pages that show several features, and so belong to none of them."""
