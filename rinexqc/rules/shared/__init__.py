"""What several families of rules have in common. No rule is declared here."""
