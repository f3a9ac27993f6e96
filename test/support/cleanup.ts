import 'reflect-metadata';
import { disposeAll } from './disposal';

afterEach(disposeAll);
