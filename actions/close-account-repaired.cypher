MATCH (account:Account {email: $email})
OPTIONAL MATCH (invoice:Invoice)-[:BILLED_TO]->(account)
DETACH DELETE invoice, account;
