"""The origin-destination yield management model (ODYM; thesis chapter 4): seats set aside for each product."""
