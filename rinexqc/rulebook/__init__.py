"""What a rule is: its declaration, what it needs, what it yields and when it gives way.

Start with `rule.py`. The rules themselves are in `rinexqc.rules`.
"""
