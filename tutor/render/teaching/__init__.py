"""What is handed out and handed back: sheets, templates, question banks, reports and gradebooks."""
