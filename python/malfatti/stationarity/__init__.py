"""The paper's method: its formulation, the KKT system and the dual gap."""
