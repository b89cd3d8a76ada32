import { createRoot } from 'react-dom/client';
import { Provider } from 'urql';
import { client } from './data/client.js';
import { followLink } from './data/place.js';
import { App } from './shell/app.js';
import { applyTheme } from './shell/theme.js';
import './styles/base.css';
import './styles/shell.css';
import './styles/parts.css';
import './styles/views.css';

applyTheme();
document.addEventListener('click', followLink);
createRoot(document.getElementById('root') as HTMLElement).render(
  <Provider value={client}>
    <App />
  </Provider>,
);
