// For Prisma's own commands, such as `prisma migrate status`. trk applies its migrations by itself.
export default {
  schema: 'prisma',
  migrations: { path: 'prisma/migrations' },
  datasource: { url: process.env.TRK_DATABASE_URL },
};
