"""Two states of one network side by side: before and after a change, or two that were analysed."""
