"""The two engines. Each holds a string and a model's state, and sweeps the string when the runtime says."""
