"""Audits a long batch by sorts: rows that meet every condition alike have the same verdicts and reasons."""
