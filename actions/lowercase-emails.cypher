MATCH (account:Account)
SET account.email = toLower(account.email);
