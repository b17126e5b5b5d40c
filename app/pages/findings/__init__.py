"""The Findings page: the papers' questions, answered from this warehouse."""
