"""The NERIS standard in plain Python: schema, codes, rules and addresses."""
