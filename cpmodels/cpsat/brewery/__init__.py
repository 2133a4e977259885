"""The brewery as a CP-SAT model: a row of batch slots, and a block for each rule."""
