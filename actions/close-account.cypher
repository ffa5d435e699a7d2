MATCH (account:Account {email: $email})
DETACH DELETE account;
