"""The report of harmful interference in the form of Appendix 10 (item 3.5)."""
