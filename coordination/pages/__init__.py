"""What every page shares: the stylesheet, forms, paging and downloads."""
