"""The ways to split a displacement rate into its elastic, plastic and creep parts."""
