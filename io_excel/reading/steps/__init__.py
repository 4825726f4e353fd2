"""Between recognising the tables and reading their values: the steps that turn an ERP's rows into a plan's."""
