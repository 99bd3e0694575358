"""The department, its stations and units, as NERIS has them and as we do."""
