//! What users stored with each released format still opens, whole.
