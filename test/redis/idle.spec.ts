import '../database-server/idle.spec';
