// Format 2 adds options, inputs and results that format 1 cannot read. What is stored stays valid as it is.
// Any statement added here must be safe to run again.
