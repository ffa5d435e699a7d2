CALL billing.sendReminders();
