"""One member: career, award, ledgers and gap."""
