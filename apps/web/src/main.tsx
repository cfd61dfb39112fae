import '@fontsource-variable/inter/index.css';
import '@fontsource-variable/jetbrains-mono/index.css';
import 'dockview-react/dist/styles/dockview.css';
import './styles/theme.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/breakpoint-marks.css';
import { createRoot } from 'react-dom/client';
import { startUp } from './actions/start-up.ts';
import { App } from './app.tsx';
import { listenForKeys } from './commands/keys.ts';
import { followStops } from './layout/follow-stops.ts';
import { followTheme } from './store/theme.ts';

followTheme();
listenForKeys();
followStops();
createRoot(document.getElementById('root') as HTMLElement).render(<App />);
void startUp();
