"""Words: numbers and states, narration, reports and exports."""
