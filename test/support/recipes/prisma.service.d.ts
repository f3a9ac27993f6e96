// Only for the type check of the manual. A package test runs its recipe on the real client.
export declare class PrismaService {
  user: { create(query: { data: { email: string } }): Promise<{ id: number; email: string }> };
}
