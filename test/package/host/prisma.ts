import { from, runFlow } from './flow.js';
import { PrismaService } from './prisma.service.js';
import { options, SignUpController } from './recipe.js';

void runFlow(
  { ...options, mail: { from, transport: process.env.SMTP_URL } },
  { providers: [PrismaService], controllers: [SignUpController] },
);
