import { useState, type ReactNode } from 'react';
import { signIn } from '../data/credentials.js';
import { State } from '../parts/state.js';

export function SignIn({ rejected }: { rejected: boolean }): ReactNode {
  const [token, setToken] = useState('');
  return (
    <main className="door">
      <form
        className="panel"
        onSubmit={(event) => {
          event.preventDefault();
          signIn(token.trim());
        }}
      >
        <h1>Sign in to trk</h1>
        <p className="quiet">
          This server needs a token. It is kept in this tab until you sign out or close it.
        </p>
        {rejected && (
          <p role="alert">
            <State outlook="BAD">That token is not valid, or no longer is.</State>
          </p>
        )}
        <label className="field">
          <span>Token</span>
          <input
            type="password"
            required
            autoFocus
            autoComplete="off"
            pattern="\s*[!-~]+\s*"
            value={token}
            onChange={({ target }) => setToken(target.value)}
          />
        </label>
        <button className="primary">Sign in</button>
      </form>
    </main>
  );
}
