import type { ReactNode } from 'react';
import { useCredentials } from '../data/credentials.js';
import { usePlace } from '../data/place.js';
import { Portfolio } from '../views/portfolio.js';
import { Frame } from './frame.js';
import { SignIn } from './sign-in.js';

export function App(): ReactNode {
  const { token, refused } = useCredentials();
  const { slug } = usePlace();
  if (refused) return <SignIn rejected={token !== null} />;
  if (slug === undefined) return <Portfolio key={token} skipIfAlone={location.pathname === '/'} />;
  return <Frame key={`${slug} ${token}`} slug={slug} />;
}
