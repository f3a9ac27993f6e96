import type { Wording } from './wording';

/** Model-translated. */
export const ko: Wording = {
  title: (appName) => (appName ? `${appName} 인증 코드` : '이메일 인증 코드'),
  instruction: '이메일 주소를 확인하려면 코드를 요청한 화면에 아래 코드를 입력하세요.',
  expiry: (duration) => `이 코드는 ${duration} 후에 만료됩니다.`,
  reference: (reference) => `참조 문자: ${reference}`,
  keepSecret: '이 코드를 누구에게도 알려주지 마세요.',
  notYou: '요청한 적이 없다면 이 메일을 무시하세요. 코드 없이는 아무 일도 일어나지 않습니다.',
};
