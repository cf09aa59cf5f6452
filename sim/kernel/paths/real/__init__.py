"""Real-valued objectives, of bits or of real variables, compiled or given by Python."""
